"""A model with OpenAI's chat API, on loopback. It streams two characters a chunk."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class MockModel(ThreadingHTTPServer):
    """Says `answer`, and records the messages in `received`.

    It is also its clients' HTTP proxy: a request for any other host goes no further than `strays`.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.answer, self.received, self.strays = "", [], []

    def __enter__(self):
        threading.Thread(target=self.serve_forever, daemon=True).start()
        return self

    def __exit__(self, *error):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        if self.path != "/v1/chat/completions":
            return self._refuse()
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.received.append(request["messages"])
        answer = self.server.answer
        if request.get("stream"):
            deltas = [{"content": answer[at : at + 2]} for at in range(0, len(answer), 2)]
            choices = [{"delta": each} for each in deltas] + [
                {"delta": {}, "finish_reason": "stop"}
            ]
            events = [*(_completion("chat.completion.chunk", each) for each in choices), "[DONE]"]
            return self._send("text/event-stream", "".join(f"data: {each}\n\n" for each in events))
        choice = {"message": {"role": "assistant", "content": answer}, "finish_reason": "stop"}
        return self._send("application/json", _completion("chat.completion", choice))

    def _refuse(self):
        self.server.strays.append(self.requestline)
        self.send_error(403)

    do_GET = do_CONNECT = _refuse

    def _send(self, content_type, body):
        self.send_response(200)
        self.send_header("Content-Type", content_type)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *arguments):
        pass


def _completion(kind, choice):
    fields = {"id": "chatcmpl-1", "object": kind, "created": 1, "model": "gpt-4o"}
    return json.dumps(fields | {"choices": [{"index": 0, **choice}]})
