//! Reading files however people save them.

mod code;
mod date;
mod flag;
mod foreign;
mod host_list;
mod level;
mod name;
mod number;
mod pasted;
mod table;
mod text;

pub use code::load_code;
pub use date::{Date, DateOrder};
pub use flag::{all_by_name, by_name, name_and_value, word_and_meaning};
pub use foreign::Wanted;
pub use host_list::{doubts_about_names, hosts_in};
pub use level::Level;
pub use name::{among, bracketed, folded, is_same_name, listed, nearest, simplified, words_of};
pub use number::is_blank;
pub use pasted::without_mail_quotes;
pub use table::{Condition, Row, Table, TableBuilder};
pub use text::{Text, read_noting, read_text};
