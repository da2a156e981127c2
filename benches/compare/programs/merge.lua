local function merge(a, spare, lo, mid, hi)
  local j, k = lo, mid + 1
  for i = lo, mid do spare[i] = a[i] end
  for i = lo, hi do
    if j <= mid and (k > hi or spare[j] <= a[k]) then
      a[i] = spare[j]
      j = j + 1
    else
      a[i] = a[k]
      k = k + 1
    end
  end
end
local floor = math.floor
local function sort(a, spare, lo, hi)
  if lo < hi then
    local mid = floor((lo + hi) / 2)
    sort(a, spare, lo, mid)
    sort(a, spare, mid + 1, hi)
    merge(a, spare, lo, mid, hi)
  end
end
local N, a, spare = 600000, {}, {}
for i = 1, N do
  a[i] = i * 7919 % 1000003
  spare[i] = 0
end
sort(a, spare, 1, N)
print(a[1] + a[300000] + a[N])
