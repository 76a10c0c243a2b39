//! What earlier releases promised. Add to these files, but never change what is there.

mod drawings;
mod interface;
mod second_drawings;
mod second_program;
