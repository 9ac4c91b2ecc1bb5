-- Starts clonefind in Neovim 0.7 to 0.10. docs/guides/editors.md has the set-up for later versions.
local client
vim.api.nvim_create_autocmd("FileType", {
  pattern = { "c", "cpp", "go", "java", "javascript", "python", "rust", "typescript" },
  callback = function(event)
    client = client or vim.lsp.start_client({
      name = "clonefind",
      cmd = { "clonefind", "--lsp" },
      root_dir = vim.fn.getcwd(),
    })
    vim.lsp.buf_attach_client(event.buf, client)
  end,
})
