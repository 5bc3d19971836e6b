from boarding_sym.cli.main import main

try:
    main()
finally:
    # Under -m, a Ctrl-C that fell into generated code, such as a dataclass's, would override our
    # exit status though it was handled. Running any code from a string makes Python forget it.
    exec("")
