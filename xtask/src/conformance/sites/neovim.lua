-- Debian 12 has Neovim 0.7, which lacks these two of what the manual's lines use.
if not vim.lsp.start then
  vim.g.do_filetype_lua, vim.g.did_load_filetypes = 1, 0
  vim.lsp.start = function(config)
    vim.lsp.buf_attach_client(0, vim.lsp.start_client(config))
  end
end
dofile("setup.lua")

local function wait_for(what, holds)
  assert(vim.wait(60000, holds, 20), "no " .. what)
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function floating_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true), "\n")
    end
  end
end

local function edit()
  local seen = {}
  wait_for("diagnostics", function() return #errors() > 0 end)
  seen.underlined = vim.tbl_map(function(it)
    return vim.fn.getline(it.lnum + 1):sub(it.col + 1, it.end_col)
  end, errors())

  local fault = errors()[1]
  vim.api.nvim_buf_set_text(0, fault.lnum, fault.end_col, fault.lnum, fault.end_col, { "s" })
  vim.wait(60000, function() return #errors() == 0 end, 20)
  seen.left = #errors()

  vim.api.nvim_win_set_cursor(0, { fault.lnum + 1, fault.col })
  vim.lsp.buf.hover()
  wait_for("hover", function() return floating_text() ~= nil end)
  seen.hover = floating_text()

  vim.lsp.buf.definition()
  wait_for("definition", function() return vim.fn.expand("%:t") ~= "mine.exp" end)
  seen.definition = { vim.fn.expand("%:t"), vim.fn.expand("<cword>") }
  vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
end

vim.api.nvim_create_autocmd("VimEnter", {
  callback = vim.schedule_wrap(function()
    local has_worked, reason = pcall(edit)
    if not has_worked then io.stderr:write(reason) end
    vim.cmd("qall!")
  end),
})
