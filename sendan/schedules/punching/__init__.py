"""What is particular to a schedule of slabs round their columns: its headers, its cells and its doubts."""
