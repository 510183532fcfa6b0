import asyncio
import time

import zmq
import zmq.asyncio
from jupyter_client.session import Session

from relkit.course.kernel import CourseKernelManager


def test_a_reply_is_noticed_though_a_widget_sends_just_as_it_arrives():
    session, channel_class = Session(), CourseKernelManager().client().shell_channel_class

    async def exchange(kernel, channel):
        waiting = asyncio.ensure_future(channel.get_msg())
        await asyncio.sleep(0.05)
        session.send(kernel, "execute_reply")
        time.sleep(0.05)  # the reply arrives while the event loop is busy
        channel.send(session.msg("comm_msg"))
        return await asyncio.wait_for(waiting, 20)

    with (
        zmq.asyncio.Context() as context,
        context.socket(zmq.PAIR, socket_class=zmq.Socket) as kernel,
        context.socket(zmq.PAIR) as shell,
    ):
        kernel.bind("inproc://shell")
        shell.connect("inproc://shell")
        assert asyncio.run(exchange(kernel, channel_class(shell, session)))["msg_type"] == "execute_reply"
