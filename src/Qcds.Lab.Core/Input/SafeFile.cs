namespace Qcds.Lab.Core.Input;

/// <summary>A file for the user that appears whole or not at all, so that a failure never spoils an earlier one.</summary>
public sealed class SafeFile : IDisposable
{
    private readonly string _path;

    /// <summary>Opens it at once, so that a bad path is refused before any work is spent on the content.</summary>
    public SafeFile(string path)
    {
        try
        {
            _path = Path.GetFullPath(path);
            if (Directory.Exists(_path))
            {
                throw new BadInputException(path, "this is a folder, not a file.");
            }

            OverwriteGuard.BeginOutput(path);
            Directory.CreateDirectory(Path.GetDirectoryName(_path)!);
            Stream = new FileStream($"{_path}.{Guid.NewGuid():N}.partial", FileMode.CreateNew, FileAccess.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException(path, $"cannot write here. {error.Message}");
        }
    }

    public FileStream Stream { get; }

    public static void WriteText(string path, string text)
    {
        using SafeFile file = new(path);
        file.Stream.Write(System.Text.Encoding.UTF8.GetBytes(text));
        file.Commit();
    }

    public void Commit()
    {
        Stream.Dispose();
        File.Move(Stream.Name, _path, overwrite: true);
        OverwriteGuard.EndOutput(_path);
    }

    public void Dispose()
    {
        try
        {
            Stream.Dispose();
        }
        finally
        {
            File.Delete(Stream.Name);
            OverwriteGuard.EndOutput(_path);
        }
    }
}
