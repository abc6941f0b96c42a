import sys

from irandsge.cli import main

sys.exit(main())
