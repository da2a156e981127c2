def floyd(d: list[list[int]], n: int) -> None:
    for k in range(n):
        for i in range(n):
            for j in range(n):
                if d[i][k] + d[k][j] < d[i][j]:
                    d[i][j] = d[i][k] + d[k][j]


N = 280
d = [[(i * 7919 + j * j * 31) % 997 + 1 for j in range(1, N + 1)] for i in range(1, N + 1)]
floyd(d, N)
print(sum(map(sum, d)))
