# ruff: noqa
from irandsge.solve.steady.state import EXACT as EXACT  # FORWARD
from irandsge.solve.steady.state import TOLERATED as TOLERATED  # FORWARD
from irandsge.solve.steady.state import SteadyState as SteadyState  # FORWARD
from irandsge.solve.steady.state import steady_state_of as steady_state_of  # FORWARD
from irandsge.solve.steady.state import among_many as among_many  # FORWARD
from irandsge.solve.steady.state import steady_state_from as steady_state_from  # FORWARD
from irandsge.solve.steady.state import numerical_steady_state as numerical_steady_state  # FORWARD
from irandsge.solve.policy.planner import find_steady_state as find_steady_state  # FORWARD
