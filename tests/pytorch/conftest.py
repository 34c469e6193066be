import torch

torch.set_num_threads(1)  # the tests run a process on each core
