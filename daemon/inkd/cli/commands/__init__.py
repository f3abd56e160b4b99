"""One module for each command or family of commands; `inkd.cli.app.COMMANDS` lists them."""
