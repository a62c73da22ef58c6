//! Bytes to a page or a document. Every command opens its files here, by the one table in `formats`.
//!
//! [`list`] turns what the user names into inputs, and [`items`] lets each archive among them give way to what it
//! holds. Then an input is opened for a wrapper by [`page`], or for its own claims by [`text`] and [`Language`].

mod archive;
mod document;
mod foreign;
mod formats;
mod items;
mod listing;
mod page;
mod portions;
mod revisits;
mod signs;
pub mod statements;
mod text;
mod workbook;

pub use document::{Holding, Language};
pub use foreign::refuse as refuse_foreign;
pub use formats::{Format, Kind, Wanted};
pub use items::{Item, Items, Unpacked, Unpacking, all_items, items, unpack};
pub use listing::{Listed, Listing, files_in, list, list_chosen, list_pages_else_data, looks_like_page};
pub use page::{Opened, PageOptions, UrlRule, page};
pub use signs::Signs;
pub use text::{decode, text, text_file, without_head};
