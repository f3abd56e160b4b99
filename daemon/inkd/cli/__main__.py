import sys

from inkd.cli import main

sys.exit(main())
