local function floyd(d, n)
  for k = 1, n do
    for i = 1, n do
      for j = 1, n do
        if d[i][k] + d[k][j] < d[i][j] then d[i][j] = d[i][k] + d[k][j] end
      end
    end
  end
end
local N, d, total = 280, {}, 0
for i = 1, N do
  d[i] = {}
  for j = 1, N do d[i][j] = (i * 7919 + j * j * 31) % 997 + 1 end
end
floyd(d, N)
for i = 1, N do
  for j = 1, N do total = total + d[i][j] end
end
print(total)
