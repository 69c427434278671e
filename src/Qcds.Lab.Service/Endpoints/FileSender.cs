using Google.Protobuf;
using Grpc.Core;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Endpoints;

internal sealed class FileSender(HostOptions options, LongCalls calls)
{
    /// <summary>Under the large-object threshold, so that a long export makes only short-lived garbage.</summary>
    private const int ChunkBytes = 1 << 16;

    public async Task SendAsync(IEnumerable<OutputFile> files, IServerStreamWriter<V1.FileChunk> chunks, ServerCallContext context)
    {
        CancellationToken cancellation = context.CancellationToken;
        byte[] buffer = new byte[ChunkBytes];
        foreach (OutputFile file in files)
        {
            calls.Doing(context, $"writing {file.Path}");
            await using FileStream content = file.Open(options.ScratchFolder, cancellation);
            (long sent, long length) = (0, content.Length);
            calls.Doing(context, $"sending {file.Path}, {length / 1e6:0.#} MB", () => (double)sent / Math.Max(length, 1));
            do
            {
                int count = content.Read(buffer);
                sent += count;
                await chunks.WriteAsync(new V1.FileChunk { Path = file.Path, Data = ByteString.CopyFrom(buffer, 0, count) }, cancellation);
            }
            while (content.Position < content.Length);
        }
    }
}
