//! Trees as the manual defines them, with a search for every inverse.

use crate::family::Oracle;
use crate::kernel::tree::Layer;

/// For each layer from the top: the layer, and the fields of each entry.
pub(super) struct Tables(Vec<(Layer, Vec<Vec<u16>>)>);

impl Tables {
    pub fn new(layers: &[Layer]) -> Self {
        let split = |layer: &Layer, mut entry: u32| {
            let mut fields = vec![0; layer.fields];
            for field in fields.iter_mut().rev() {
                *field = (entry % (1 << layer.field_bits)) as u16;
                entry >>= layer.field_bits;
            }
            fields
        };
        let entries = |layer: &Layer| {
            layer
                .table
                .iter()
                .map(|&entry| split(layer, entry.into()))
                .collect()
        };
        Self(
            layers
                .iter()
                .map(|layer| (layer.clone(), entries(layer)))
                .collect(),
        )
    }
}

impl Oracle for Tables {
    fn unit(&self, bits: &mut dyn Iterator<Item = bool>) -> Vec<u16> {
        let mut values = vec![0];
        for (layer, entries) in &self.0 {
            let look_up = |&value: &u16| {
                let data = (&mut *bits).take(layer.data_bits);
                &entries[data.fold(usize::from(value), |address, bit| {
                    2 * address + usize::from(bit)
                })]
            };
            values = values.iter().flat_map(look_up).copied().collect();
        }
        values
    }

    fn bits(&self, symbols: &[u16]) -> Result<Vec<bool>, Vec<u16>> {
        let (mut values, mut bits) = (symbols.to_vec(), Vec::new());
        for (layer, entries) in self.0.iter().rev() {
            let (mut parents, mut data) = (Vec::new(), Vec::new());
            for fields in values.chunks(layer.fields) {
                let low = Vec::from_iter(
                    fields
                        .iter()
                        .map(|&value| (u32::from(value) % (1 << layer.field_bits)) as u16),
                );
                let address = entries
                    .iter()
                    .position(|entry| *entry == low)
                    .unwrap_or(entries.len() - 1);
                parents.push((address >> layer.data_bits) as u16);
                data.extend(
                    (0..layer.data_bits)
                        .rev()
                        .map(|bit| address >> bit & 1 == 1),
                );
            }
            (values, bits) = (parents, [data, bits].concat());
        }
        Ok(bits)
    }
}
