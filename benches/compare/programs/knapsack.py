def knapsack(weight: list[int], value: list[int], n: int, room: int) -> int:
    t = [[0] * (room + 1) for _ in range(n + 1)]
    for i in range(1, n + 1):
        for j in range(room + 1):
            if weight[i] > j:
                t[i][j] = t[i - 1][j]
            else:
                t[i][j] = max(t[i - 1][j], value[i] + t[i - 1][j - weight[i]])
    return t[n][room]


print(knapsack([i * 37 % 101 + 1 for i in range(501)], [i * 91 % 211 + 1 for i in range(501)], 500, 15000))
