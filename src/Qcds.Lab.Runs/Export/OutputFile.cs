using System.Text;

namespace Qcds.Lab.Runs.Export;

/// <summary>A file to hand to the user. It is written only when asked for, so a large one is never held in memory.</summary>
/// <param name="Path">Relative, with forward slashes.</param>
/// <param name="Write">Gets an empty stream that can be read and sought.</param>
public sealed record OutputFile(string Path, Action<Stream> Write)
{
    public static OutputFile OfText(string path, string text) => new(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes the file to a temporary one, which goes when the stream is closed.</summary>
    /// <param name="folder">On a real disk: the system's temporary folder may be memory.</param>
    /// <param name="cancellation">Makes the next write throw.</param>
    public FileStream Open(string folder, CancellationToken cancellation = default)
    {
        FileStreamOptions options = new()
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.Delete,
            BufferSize = 1 << 16,
            Options = FileOptions.DeleteOnClose,
        };
        if (!OperatingSystem.IsWindows())
        {
            // Other users may share the folder.
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        FileStream stream = new TemporaryFile(System.IO.Path.Combine(folder, $"export-{Guid.NewGuid():N}.tmp"), options, cancellation);
        try
        {
            if (!OperatingSystem.IsWindows())
            {
                // Unlinked at once, so that not even a crash leaves it behind.
                File.Delete(stream.Name);
            }

            Write(stream);
            stream.Position = 0;
            return stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private sealed class TemporaryFile(string path, FileStreamOptions options, CancellationToken cancellation) : FileStream(path, options)
    {
        /// <summary>In a derived stream, spans are written through this too.</summary>
        public override void Write(byte[] buffer, int offset, int count)
        {
            cancellation.ThrowIfCancellationRequested();
            base.Write(buffer, offset, count);
        }
    }
}
