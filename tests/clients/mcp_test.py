"""Calls each tool through the official SDK, in a repository that holds the files of shop/."""

import asyncio
import os
import re
from pathlib import Path

from mcp import ClientSession, StdioServerParameters
from mcp.client.stdio import stdio_client


async def check(session):
    async def call(name, fails=False, **arguments):
        result = (await session.call_tool(name, arguments)).model_dump(by_alias=True)
        assert result["isError"] == fails, result
        return result["content"][0]["text"]

    await session.initialize()
    names = [tool.name for tool in (await session.list_tools()).tools]
    assert names == ["find_existing", "check_changes", "list_clones", "show_clone"], names

    code = Path("stock.c").read_text().replace("stock", "depot").replace("slot", "place")
    found = await call("find_existing", code=code, language="c")
    assert "struct item *find_item(struct stock *stock, const char *code)" in found, found

    listed = await call("list_clones", limit=1)
    shown = await call("show_clone", id=re.search(r"clone ([0-9a-f]+)", listed)[1])
    assert "items → rows" in shown and "discount(sum, count)" in shown, shown

    assert "Nothing new" in await call("check_changes")
    Path("depot.c").write_text(code)
    Path("cart.c").write_text(Path("cart.c").read_text().replace("<= 0", "< 0"))
    changes = await call("check_changes")
    assert "depot.c:1-10" in changes and "invoice.c:5" in changes, changes

    assert "no such file" in await call("list_clones", fails=True, path="../editor")


async def main():
    server = StdioServerParameters(command="clonefind", args=["--mcp"], env=dict(os.environ))
    async with stdio_client(server) as streams, ClientSession(*streams) as session:
        await check(session)
    print("MCP SDK: ok")


asyncio.run(main())
