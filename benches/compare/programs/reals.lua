local function escapes(a, b)
  local x, y, turns = 0.0, 0.0, 0
  while turns < 200 and x * x + y * y <= 4 do
    local t = x * x - y * y + a
    y = 2 * x * y + b
    x = t
    turns = turns + 1
  end
  return turns
end
local total = 0
for i = 0, 499 do
  for j = 0, 399 do total = total + escapes(i / 200.0 - 2, j / 200.0 - 1) end
end
print(total)
