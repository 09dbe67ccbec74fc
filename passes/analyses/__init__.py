"""What several passes need to know of a tree, one analysis a file."""
