local function sort(a, n)
  for i = 2, n do
    local j = i
    while j > 1 and a[j] < a[j - 1] do
      a[j - 1], a[j] = a[j], a[j - 1]
      j = j - 1
    end
  end
end
local a = {}
for i = 1, 10000 do a[i] = i * 7919 % 10007 end
sort(a, 10000)
print(a[1] + a[5000] + a[10000])
