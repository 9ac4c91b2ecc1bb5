//! The Model Context Protocol, for coding agents.

mod tools;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, ContentBlock, Implementation,
    ListToolsResult, PaginatedRequestParams, ServerCapabilities, ServerConfig,
};
use rmcp::service::{RequestContext, ServerInitializeError};
use rmcp::{ErrorData, RoleServer, ServerHandler, ServiceExt};

use super::{Folder, private_cache};
use crate::Error;
use crate::parallel::lock;
use tools::Toolbox;

const INSTRUCTIONS: &str = "Finds duplicated code in this repository, even if it was renamed or edited. \
    Call find_existing before you add a function, and check_changes after you edit code.";

struct Server(Arc<Mutex<Toolbox>>);

/// Runs until the client closes its end.
pub(crate) fn serve(folder: Folder) -> Result<(), Error> {
    let failed = |cause: &dyn std::fmt::Display| Error::new(format!("cannot serve MCP: {cause}"));
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
        .map_err(|error| failed(&error))?;
    let server = Server(Arc::new(Mutex::new(Toolbox::new(folder))));
    let ended = runtime.block_on(async {
        match server.serve(rmcp::transport::stdio()).await {
            Ok(running) => running.waiting().await.map(drop).map_err(|error| failed(&error)),
            Err(ServerInitializeError::ConnectionClosed(_)) => Ok(()),
            Err(error) => Err(failed(&error)),
        }
    });
    // A read of standard input cannot be interrupted.
    runtime.shutdown_background();
    private_cache::remove();
    ended
}

impl ServerHandler for Server {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_tools().build())
            .with_server_info(Implementation::new("clonefind", env!("CARGO_PKG_VERSION")))
            .with_instructions(INSTRUCTIONS)
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        Ok(ListToolsResult::with_all_items(tools::all()))
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        let (toolbox, is_cancelled) = (self.0.clone(), Arc::new(AtomicBool::new(false)));
        let (flag, name) = (is_cancelled.clone(), request.name.clone());
        let work = tokio::task::spawn_blocking(move || {
            let mut toolbox = lock(&toolbox);
            toolbox.call(&request.name, request.arguments.unwrap_or_default(), flag)
        });
        let Some(done) = context.ct.run_until_cancelled(work).await else {
            is_cancelled.store(true, Relaxed);
            return Err(ErrorData::internal_error("the call was cancelled", None));
        };
        // An agent can read a tool's own error, and mend its call.
        match done.map_err(|error| ErrorData::internal_error(error.to_string(), None))? {
            Some(Ok(text)) => Ok(CallToolResult::success(vec![ContentBlock::text(text)]).into()),
            Some(Err(error)) => {
                Ok(CallToolResult::error(vec![ContentBlock::text(error.to_string())]).into())
            }
            None => {
                Err(ErrorData::invalid_params(format!("there is no tool named `{name}`"), None))
            }
        }
    }
}
