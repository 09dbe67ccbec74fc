"""The passes, one a file, in folders by phase. `order` lists them."""
