def primes(n: int) -> int:
    crossed, count = [False] * (n + 1), 0
    for i in range(2, n + 1):
        if not crossed[i]:
            count += 1
            j = i * i
            while j <= n:
                crossed[j] = True
                j += i
    return count


print(sum(primes(1000000) for _ in range(10)))
