"""Members with known ratios, disguised as the schedules that engineers type, to test the reader from outside.

``generate(seed)`` draws true members (``members``, ``hand``), writes them plainly (``plain``) and applies some of the
disguises in ``kinds``, ``forms``, ``exports`` and ``punching``. ``run`` has Sendan check the result, and judges each
member. ``benchmarks/misreadings.py`` runs thousands.
"""

from disguises.draft import DISGUISES
from disguises.generator import Schedule, generate
from disguises.judging import FATAL, Outcome, Trial, blame, run

__all__ = ["DISGUISES", "FATAL", "Outcome", "Schedule", "Trial", "blame", "generate", "run"]
