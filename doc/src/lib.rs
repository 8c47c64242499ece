//! A static site with EXPRESS-G diagrams for an EXPRESS schema.
