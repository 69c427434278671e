using System.Net;
using System.Net.Sockets;
using System.Text;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Zurich.Instruments;

/// <summary>SCPI over a raw TCP socket. After a fault it must be replaced, since a late answer would be taken for the next one.</summary>
internal sealed class ScpiConnection : IDisposable
{
    private const int LongestAnswerBytes = 64 * 1024;

    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly BufferedStream _answers;
    private readonly string _name;

    /// <param name="name">Names the instrument in messages.</param>
    public ScpiConnection(EndPoint address, string name, TimeSpan timeout)
    {
        _name = name;
        try
        {
            using CancellationTokenSource limit = new(timeout);
            _socket.ConnectAsync(address, limit.Token).AsTask().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            _socket.Dispose();
            string reason = error is SocketException ? error.Message : $"no answer within {timeout.TotalSeconds:G4} s";
            throw new TransientFaultException(
                $"{name}: cannot connect ({reason}). Check its power, its network cable and its host in the config.", error);
        }

        _socket.ReceiveTimeout = _socket.SendTimeout = (int)timeout.TotalMilliseconds;
        _answers = new BufferedStream(new NetworkStream(_socket, ownsSocket: true));
    }

    public void Write(string command) => Guard(command, () => _socket.Send(Encoding.ASCII.GetBytes(command + '\n')));

    public string Ask(string query)
    {
        Write(query);
        return Guard(query, ReadLine);
    }

    public void Dispose()
    {
        _answers.Dispose();
        _socket.Dispose();
    }

    private string ReadLine()
    {
        StringBuilder line = new();
        while (_answers.ReadByte() is not '\n' and int next)
        {
            line.Append(next >= 0 ? (char)next : throw new EndOfStreamException());
            if (line.Length > LongestAnswerBytes)
            {
                throw new InstrumentException(
                    $"{_name}: its answer does not end, so it is no SCPI instrument. Check its host and port in the config.");
            }
        }

        return line.ToString().Trim();
    }

    private T Guard<T>(string command, Func<T> exchange)
    {
        try
        {
            return exchange();
        }
        catch (Exception error) when (error is SocketException or IOException)
        {
            bool timedOut = error.GetBaseException() is SocketException { SocketErrorCode: SocketError.TimedOut or SocketError.WouldBlock };
            throw new TransientFaultException($"{_name}: {(timedOut ? "time-out" : "the connection was lost")} at \"{command}\".", error);
        }
    }
}
