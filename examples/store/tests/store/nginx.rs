//! Starts nginx as a proxy.

use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::time::Duration;

use crate::http::Site;
use crate::tools::{Running, find_tool, folder};

/// A proxy in front of `upstream`, with these directives. `None` if nginx is not installed.
pub fn start(test: &str, upstream: &str, directives: &str) -> Option<(Running, Site)> {
    let program = find_tool(&["nginx"], &format!("the test of {test} through nginx"))?;
    let folder = folder(&format!("nginx {test}"));
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let configuration = format!(
        "daemon off; master_process off; pid nginx.pid; events {{}}
         http {{
             access_log off;
             client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
             uwsgi_temp_path temp; scgi_temp_path temp;
             proxy_cache_path cache keys_zone=store:4m;
             server {{
                 listen {address};
                 location / {{
                     proxy_pass {upstream};
                     {directives}
                     add_header X-Cache $upstream_cache_status always;
                 }}
             }}
         }}"
    );
    std::fs::write(folder.join("nginx.conf"), configuration).unwrap();
    let mut command = Command::new(program);
    command.arg("-p").arg(&folder).args(["-c", "nginx.conf", "-e", "stderr"]);
    let mut nginx = Running(command.spawn().unwrap());
    while TcpStream::connect(address).is_err() {
        assert!(nginx.0.try_wait().unwrap().is_none(), "nginx did not start");
        std::thread::sleep(Duration::from_millis(20));
    }
    Some((nginx, Site { url: format!("http://{address}") }))
}
