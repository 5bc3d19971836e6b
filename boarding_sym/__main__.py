from boarding_sym.cli.main import main

main()
