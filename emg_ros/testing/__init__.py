"""What every device, model and format must do, as tests for pytest to run on your own.

from emg_ros.testing import ModelContract

class TestMine(ModelContract):
    model = "my_model"
"""

import pytest

# So that a failed assertion shows its values.
pytest.register_assert_rewrite(f"{__name__}.devices", f"{__name__}.formats", f"{__name__}.models")

from emg_ros.testing.devices import DeviceContract  # noqa: E402
from emg_ros.testing.formats import FormatContract  # noqa: E402
from emg_ros.testing.models import ModelContract  # noqa: E402

__all__ = ["DeviceContract", "FormatContract", "ModelContract"]
