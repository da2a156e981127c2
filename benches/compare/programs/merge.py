def merge(a: list[int], spare: list[int], lo: int, mid: int, hi: int) -> None:
    j, k = lo, mid + 1
    for i in range(lo, mid + 1):
        spare[i] = a[i]
    for i in range(lo, hi + 1):
        if j <= mid and (k > hi or spare[j] <= a[k]):
            a[i] = spare[j]
            j += 1
        else:
            a[i] = a[k]
            k += 1


def sort(a: list[int], spare: list[int], lo: int, hi: int) -> None:
    if lo < hi:
        mid = (lo + hi) // 2
        sort(a, spare, lo, mid)
        sort(a, spare, mid + 1, hi)
        merge(a, spare, lo, mid, hi)


N = 600000
a = [i * 7919 % 1000003 for i in range(N + 1)]
sort(a, [0] * (N + 1), 1, N)
print(a[1] + a[N // 2] + a[N])
