import functools
import sys
import threading

a = [k * k % 7 for k in range(1000)]
b = [k * k * k % 5 for k in range(1000)]


@functools.cache
def align(i, j):
    if i == 0 or j == 0:
        return i + j
    return min(align(i - 1, j) + 1, align(i, j - 1) + 1, align(i - 1, j - 1) + abs(a[i] - b[j]))


sys.setrecursionlimit(100_000)
threading.stack_size(64 << 20)
threading.Thread(target=lambda: print(align(999, 999))).start()
