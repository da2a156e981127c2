local function knapsack(weight, value, n, room)
  local t = { [0] = {} }
  for j = 0, room do t[0][j] = 0 end
  for i = 1, n do
    t[i] = {}
    for j = 0, room do
      if weight[i] > j then
        t[i][j] = t[i - 1][j]
      else
        local without, with = t[i - 1][j], value[i] + t[i - 1][j - weight[i]]
        t[i][j] = with > without and with or without
      end
    end
  end
  return t[n][room]
end
local weight, value = {}, {}
for i = 1, 500 do
  weight[i] = i * 37 % 101 + 1
  value[i] = i * 91 % 211 + 1
end
print(knapsack(weight, value, 500, 15000))
