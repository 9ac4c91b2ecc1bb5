-- Edits the files of shop/ without saving them, and checks what Neovim shows.
dofile(vim.env.CLIENTS .. "/neovim.lua")

local PATIENCE = 30000
local levels = vim.diagnostic.severity
local WARN, INFO, HINT = levels.WARN, levels.INFO, levels.HINT

local function lines(buffer)
  return vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, true)
end

local function shown(code, severity)
  return vim.tbl_filter(function(diagnostic)
    return diagnostic.code == code and diagnostic.severity == severity
  end, vim.diagnostic.get(0))[1]
end

local function wait_for(code, severity)
  assert(vim.wait(PATIENCE, function() return shown(code, severity) ~= nil end), "no " .. code)
  return shown(code, severity)
end

local function wait_until_gone(code, severity)
  assert(vim.wait(PATIENCE, function() return shown(code, severity) == nil end), code .. " stays")
end

local function ask(method, line)
  vim.api.nvim_win_set_cursor(0, { line, 4 })
  local params = vim.lsp.util.make_position_params()
  params.range = { start = { line = line - 1, character = 0 }, ["end"] = { line = line - 1, character = 200 } }
  params.context = { diagnostics = {}, includeDeclaration = false }
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, PATIENCE)))
  return assert(answer.result, "no answer to " .. method)
end

local function act(line, title)
  for _, action in ipairs(ask("codeAction", line)) do
    if vim.startswith(action.title, title) then
      return vim.lsp.util.apply_workspace_edit(action.edit, "utf-16")
    end
  end
  error("no action starts with " .. title)
end

local function an_edit_is_carried_to_its_twin()
  vim.cmd("edit cart.c")
  wait_for("duplicate-code", HINT)
  vim.cmd("5substitute/<= 0/< 0/")
  assert(wait_for("missed-twin", INFO).lnum == 4)
  act(5, "Make this edit in invoice_total")
  assert(lines(vim.fn.bufnr("invoice.c"))[5] == "        if (rows[i].quantity < 0)")
end

local function a_paste_is_explained_and_can_be_marked()
  vim.cmd("edit depot.c | 0read stock.c | %substitute/stock/depot/g")
  assert(wait_for("duplicate-code", WARN).lnum == 0)
  assert(ask("hover", 3).contents.value:find("`stock` → `depot`", 1, true))
  vim.lsp.util.jump_to_location(ask("definition", 3)[1], "utf-16")
  assert(vim.fn.expand("%:t") == "stock.c")
  vim.cmd("buffer depot.c")
  act(3, "Mark")
  wait_until_gone("duplicate-code", WARN)
end

local function a_rename_is_corrected_after_wide_characters()
  local slip = "    /* é😀 */ to->height = from->width;"
  vim.cmd("edit size.c")
  vim.api.nvim_buf_set_lines(0, 0, -1, true, {
    "void copy(struct size *to, const struct size *from)", "{", "    to->width = from->width;", slip, "}",
  })
  local suspect = wait_for("forgotten-rename", INFO)
  assert(slip:sub(suspect.col + 1, suspect.end_col) == "width")
  act(4, "Change")
  assert(lines()[4] == "    /* é😀 */ to->height = from->height;")
  wait_until_gone("forgotten-rename", INFO)
end

an_edit_is_carried_to_its_twin()
a_paste_is_explained_and_can_be_marked()
a_rename_is_corrected_after_wide_characters()
print("Neovim: ok\n")
vim.cmd("qall!")
