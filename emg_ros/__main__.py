"""`python -m emg_ros` is `emg-ros`."""

import sys

from emg_ros.cli.main import main

sys.exit(main())
