"""Buy grid reserves and set how much to buy, by ERCOT's rules."""
