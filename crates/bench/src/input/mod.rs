//! Reading files however people save them.
