from sendan.cli import main

main()
