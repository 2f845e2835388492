from .benching import bench as bench, save_bench as save_bench
from .report import Report as Report
from .verification import verify as verify
