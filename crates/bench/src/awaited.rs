//! Stand-ins for the parts that `run` calls and that are not built yet.

pub mod analysis {
    use lrcsim_codec::Code;

    pub struct ProfileRow {
        pub lost_chunks: usize,
        pub fatal_share: f64,
        pub local_repair_share: f64,
        pub exact: bool,
    }

    pub fn profile_rows(_: &Code) -> Vec<ProfileRow> {
        Vec::new()
    }
}
