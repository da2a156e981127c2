class Node:
    __slots__ = ("item", "next")

    def __init__(self, item: int, next: "Node | None") -> None:
        self.item, self.next = item, next


def add_up(p: Node | None) -> int:
    s = 0
    while p:
        s += p.item
        p = p.next
    return s


def one_round() -> int:
    l = None
    for i in range(1, 100001):
        l = Node(i % 100, l)
    return sum(add_up(l) for _ in range(3))


print(sum(one_round() for _ in range(30)))
