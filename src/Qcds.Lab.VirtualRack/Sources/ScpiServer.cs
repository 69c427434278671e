using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Qcds.Lab.VirtualRack.Sources;

/// <summary>
/// Serves lines of SCPI on a free loopback port. It has threads of its own, so that a busy thread pool cannot pass for a time-out.
/// </summary>
/// <param name="execute">Gives the answer to a line, or null for none.</param>
public sealed class ScpiServer(Func<string, string?> execute) : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<Socket, bool> _clients = [];
    private readonly Lock _lock = new();
    private IPEndPoint? _address;

    /// <summary>The server starts when this is first read.</summary>
    public IPEndPoint Address
    {
        get
        {
            lock (_lock)
            {
                if (_address is null)
                {
                    _listener.Start();
                    _address = (IPEndPoint)_listener.LocalEndpoint;
                    InBackground(Accept);
                }

                return _address;
            }
        }
    }

    public void DropClients()
    {
        foreach (Socket client in _clients.Keys)
        {
            client.Dispose();
        }
    }

    public void Dispose()
    {
        _listener.Dispose();
        DropClients();
    }

    private static void InBackground(Action serve) => new Thread(() =>
    {
        try
        {
            serve();
        }
        catch (Exception error) when (error is SocketException or IOException or InvalidOperationException)
        {
            // The socket was closed, which is how serving ends.
        }
    })
    { IsBackground = true, Name = "Virtual SGS100A" }.Start();

    private void Accept()
    {
        while (true)
        {
            Socket client = _listener.AcceptSocket();
            _clients[client] = true;
            InBackground(() => Converse(client));
        }
    }

    private void Converse(Socket client)
    {
        try
        {
            client.NoDelay = true;
            using StreamReader reader = new(new NetworkStream(client, ownsSocket: true), Encoding.ASCII);
            while (reader.ReadLine() is { } line)
            {
                if (execute(line) is { } answer)
                {
                    client.Send(Encoding.ASCII.GetBytes(answer + '\n'));
                }
            }
        }
        finally
        {
            _clients.TryRemove(client, out _);
        }
    }
}
