"""A `PasLayout` and Sionna's LDPC code, joined into a transmitter and a receiver."""

import inspect
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from .._pas import PasLayout

try:
    import torch
    from sionna.phy import Block
    from sionna.phy.fec.ldpc import LDPC5GDecoder, LDPC5GEncoder
    from sionna.phy.utils import expand_to_rank
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f'dyadix.sionna needs Sionna 2 and PyTorch ({error}): pip install "dyadix[sionna]"'
    ) from error

if not issubclass(Block, torch.nn.Module):
    raise ImportError(
        'dyadix.sionna needs Sionna 2, not the one on TensorFlow: pip install "dyadix[sionna]"'
    )

# With these options, the LDPC decoder gives what a layout takes: the bits of the message.
_MESSAGE_BITS = {
    "hard_out": True,
    "return_infobits": True,
    "return_state": False,
    "harq_mode": False,
}


@torch.compiler.disable  # type: ignore[untyped-decorator]
def _on_host(block: Block, step: Callable[..., ArrayLike], **tensors: torch.Tensor) -> torch.Tensor:
    """Runs a step of a layout on NumPy's arrays, where `torch.compile` cannot follow."""
    arrays = {name: torch.as_tensor(each).numpy(force=True) for name, each in tensors.items()}
    result = torch.as_tensor(step(**arrays))
    return result.to(block.device, block.cdtype if result.is_complex() else block.dtype)


class _PasBlock(Block):  # type: ignore[misc]
    """The sizes of a link, as Sionna's blocks name them and `ebnodb2no` takes them."""

    layout: PasLayout

    @property
    def k(self) -> int:
        """The data bits in a codeword, which are fewer than `ldpc.k`."""
        return self.layout.data_bits

    @property
    def n(self) -> int:
        """The bits in a codeword."""
        return self.layout.n

    @property
    def coderate(self) -> float:
        """k / n: the rate of the matcher and the LDPC code together."""
        return self.k / self.n

    @property
    def num_bits_per_symbol(self) -> int:
        """The bits in the label of a complex sample."""
        return 2 * self.n // self.layout.symbols


class PasEncoder(_PasBlock):
    """Data bits to shaped QAM: the matcher, the encoder `ldpc` and the mapper.

    Each codeword carries `data_bits`, and the shaping uses up the rest of `ldpc.k`. The other
    keywords are those of `dyadix.PasLayout`, such as `matcher`; the labels are NR's by default.
    The block has the device and the floating-point precision of `ldpc`.
    """

    def __init__(self, ldpc: LDPC5GEncoder, *, qam: int, data_bits: int, **options: Any) -> None:
        if not isinstance(ldpc, LDPC5GEncoder):
            raise TypeError(f"ldpc must be an LDPC5GEncoder, not {type(ldpc).__name__}")
        if ldpc.num_bits_per_symbol is not None:
            raise ValueError(
                "the LDPC5GEncoder has NR's bit interleaver, which would move the shaped bits: "
                "make it without num_bits_per_symbol"
            )
        super().__init__(precision=ldpc.precision, device=ldpc.device)
        options.setdefault("labels", "nr")
        self.ldpc = ldpc
        self.layout = PasLayout(
            qam=qam, n=ldpc.n, k=ldpc.k, punctured=2 * ldpc.z, data_bits=data_bits, **options
        )

    def call(self, bits: torch.Tensor) -> torch.Tensor:
        """Uniform bits `[..., data_bits]` to samples `[..., n / log2(qam)]` of unit mean energy."""
        messages = _on_host(self, self.layout.shape, data=bits)
        return _on_host(self, self.layout.modulate, codewords=self.ldpc(messages))


class PasDecoder(_PasBlock):
    """Noisy samples of `encoder` to data bits: the demapper, the LDPC decoder and the dematcher.

    With `return_valid` it also says of each codeword whether the matcher could have written it;
    False proves that decoding failed. The other keywords are those of `LDPC5GDecoder`, such as
    `num_iter`.
    """

    def __init__(self, encoder: PasEncoder, *, return_valid: bool = False, **options: Any) -> None:
        if not isinstance(encoder, PasEncoder):
            raise TypeError(f"encoder must be a PasEncoder, not {type(encoder).__name__}")
        for name, value in options.items():
            # Sionna would ignore it.
            if name not in inspect.signature(LDPC5GDecoder).parameters:
                raise TypeError(f"LDPC5GDecoder has no option {name}; a layout's go to PasEncoder")
            if name in _MESSAGE_BITS and value != (needed := _MESSAGE_BITS[name]):
                raise ValueError(f"{name} must be {needed}: the dematcher takes a message's bits")
        options = {"precision": encoder.precision, "device": encoder.device} | options
        super().__init__(precision=options["precision"], device=options["device"])
        self.ldpc = LDPC5GDecoder(encoder.ldpc, **options)
        self.layout, self._return_valid = encoder.layout, return_valid

    def logits(self, y: torch.Tensor, no: torch.Tensor | float) -> torch.Tensor:
        """The LDPC decoder's input `[..., n]`: ln P(1)/P(0) of each bit, priors included."""
        no = expand_to_rank(torch.as_tensor(no), y.ndim, axis=-1)
        return -_on_host(self, self.layout.llrs, samples=y, noise_variance=no)

    def call(
        self, y: torch.Tensor, no: torch.Tensor | float
    ) -> torch.Tensor | tuple[torch.Tensor, torch.Tensor]:
        """Samples `[..., n / log2(qam)]` to bits `[..., data_bits]`.

        `no` is the noise variance of a complex sample, as for Sionna's `AWGN`: a number, or a
        tensor whose axes are the first of `y`.
        """
        messages = self.ldpc(self.logits(y, no))
        bits = _on_host(self, self.layout.deshape, messages=messages)
        if self._return_valid:
            return bits, _on_host(self, self.layout.is_valid, messages=messages).bool()
        return bits
