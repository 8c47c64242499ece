//! Library deliveries: a Part 21 file with the external files that it names.
