local function insert(t, key)
  if not t then return { key = key, left = false, right = false } end
  if key < t.key then t.left = insert(t.left, key) else t.right = insert(t.right, key) end
  return t
end
local function depths(t, depth)
  if not t then return 0 end
  return depth + depths(t.left, depth + 1) + depths(t.right, depth + 1)
end
local t, key = false, 1
for _ = 1, 250000 do
  key = key * 48271 % 2147483647
  t = insert(t, key)
end
print(depths(t, 1))
