from collections import deque


def main() -> int:
    q: deque[int] = deque()
    s: list[int] = []
    total = 0
    for _ in range(40):
        for i in range(1, 50001):
            q.append(i % 100)
        while q:
            s.append(q.popleft())
        while s:
            total += s.pop()
    return total


print(main())
