#!/usr/bin/env python
from ercotas.cli import main

if __name__ == "__main__":
    main()
