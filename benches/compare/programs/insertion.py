def sort(a: list[int]) -> None:
    for i in range(1, len(a)):
        j = i
        while j > 0 and a[j] < a[j - 1]:
            a[j - 1], a[j] = a[j], a[j - 1]
            j -= 1


a = [i * 7919 % 10007 for i in range(1, 10001)]
sort(a)
print(a[0] + a[4999] + a[9999])
