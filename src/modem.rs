//! Signal points.
