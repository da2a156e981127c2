def escapes(a: float, b: float) -> int:
    x, y, turns = 0.0, 0.0, 0
    while turns < 200 and x * x + y * y <= 4:
        x, y = x * x - y * y + a, 2 * x * y + b
        turns += 1
    return turns


print(sum(escapes(i / 200.0 - 2, j / 200.0 - 1) for i in range(500) for j in range(400)))
