using Grpc.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Cli.Infrastructure;

internal static class FileReceiver
{
    /// <summary>Saves the files as a folder's result, or as its next stage.</summary>
    /// <returns>The paths of the whole result.</returns>
    public static async Task<List<string>> SaveUnderAsync(this AsyncServerStreamingCall<V1.FileChunk> call, OutputFolder folder)
    {
        using (folder)
        {
            await ReceiveAsync(call, folder.Add);
            folder.Commit();
            return folder.Paths;
        }
    }

    /// <summary>For an answer of one file, whatever the service calls it.</summary>
    /// <returns>The path, or nothing if no file came.</returns>
    public static async Task<List<string>> SaveAsAsync(this AsyncServerStreamingCall<V1.FileChunk> call, string path)
    {
        SafeFile? file = null;
        Stream Open(string name)
        {
            file = file is null ? new SafeFile(path) : throw new IOException("The service sent several files.");
            return file.Stream;
        }

        try
        {
            await ReceiveAsync(call, Open);
            file?.Commit();
            return file is null ? [] : [path];
        }
        finally
        {
            file?.Dispose();
        }
    }

    private static async Task ReceiveAsync(AsyncServerStreamingCall<V1.FileChunk> call, Func<string, Stream> open)
    {
        using (call)
        {
            (string Name, Stream Content)? file = null;
            await foreach (V1.FileChunk chunk in call.ResponseStream.ReadAllAsync())
            {
                file = file?.Name == chunk.Path ? file : (chunk.Path, open(chunk.Path));
                file!.Value.Content.Write(chunk.Data.Span);
            }
        }
    }
}
