from tests.alerts.conftest import shop

__all__ = ["shop"]
