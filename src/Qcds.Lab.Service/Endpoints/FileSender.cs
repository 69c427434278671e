using Google.Protobuf;
using Grpc.Core;
using Qcds.Lab.Runs.Export;
using Qcds.Lab.Service.Hosting;

namespace Qcds.Lab.Service.Endpoints;

internal sealed class FileSender(HostOptions options)
{
    /// <summary>Under the large-object threshold, so that a long export makes only short-lived garbage.</summary>
    private const int ChunkBytes = 1 << 16;

    public async Task SendAsync(IEnumerable<OutputFile> files, IServerStreamWriter<V1.FileChunk> chunks, CancellationToken cancellation)
    {
        byte[] buffer = new byte[ChunkBytes];
        foreach (OutputFile file in files)
        {
            await using FileStream content = file.Open(options.ScratchFolder);
            do
            {
                int count = content.Read(buffer);
                await chunks.WriteAsync(new V1.FileChunk { Path = file.Path, Data = ByteString.CopyFrom(buffer, 0, count) }, cancellation);
            }
            while (content.Position < content.Length);
        }
    }
}
