local function prepend(x, l) return { item = x, next = l } end
local function sum(p)
  local s = 0
  while p do
    s = s + p.item
    p = p.next
  end
  return s
end
local total = 0
for _ = 1, 30 do
  local l = nil
  for i = 1, 100000 do l = prepend(i % 100, l) end
  for _ = 1, 3 do total = total + sum(l) end
end
print(total)
