from cadplug.cli import main

main()
