from ercotas.cli import main

main()
