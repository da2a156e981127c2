class Node:
    __slots__ = ("key", "left", "right")

    def __init__(self, key: int) -> None:
        self.key, self.left, self.right = key, None, None


def insert(t: Node | None, key: int) -> Node:
    if t is None:
        return Node(key)
    if key < t.key:
        t.left = insert(t.left, key)
    else:
        t.right = insert(t.right, key)
    return t


def depths(t: Node | None, depth: int) -> int:
    return 0 if t is None else depth + depths(t.left, depth + 1) + depths(t.right, depth + 1)


t, key = None, 1
for _ in range(250000):
    key = key * 48271 % 2147483647
    t = insert(t, key)
print(depths(t, 1))
