using Grpc.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Cli.Infrastructure;

internal static class FileReceiver
{
    /// <summary>Saves the files under a folder.</summary>
    /// <returns>Their paths.</returns>
    public static Task<List<string>> SaveUnderAsync(this AsyncServerStreamingCall<V1.FileChunk> call, string folder) =>
        call.SaveAsync(name =>
        Path.IsPathRooted(name) || name.Split('/', '\\').Contains("..")
            ? throw new IOException($"The service sent the file {Require.Quote(name)}, which would lie outside {folder}.")
            : Path.Combine(folder, name));

    /// <param name="pathOf">Where to put the file of that name.</param>
    /// <returns>The paths.</returns>
    public static async Task<List<string>> SaveAsync(this AsyncServerStreamingCall<V1.FileChunk> call, Func<string, string> pathOf)
    {
        List<string> paths = [];
        (string Name, SafeFile File)? open = null;
        try
        {
            await foreach (V1.FileChunk chunk in call.ResponseStream.ReadAllAsync())
            {
                if (open?.Name != chunk.Path)
                {
                    open?.File.Commit();
                    paths.Add(pathOf(chunk.Path));
                    open = (chunk.Path, new SafeFile(paths[^1]));
                }

                open.Value.File.Stream.Write(chunk.Data.Span);
            }

            open?.File.Commit();
            return paths;
        }
        finally
        {
            open?.File.Dispose();
            call.Dispose();
        }
    }
}
