namespace Qcds.Lab.Jobs.Storage;

/// <summary>A file that one process at a time can hold. The system frees it when that process ends, however it ends.</summary>
public sealed class ProcessLock : IDisposable
{
    /// <summary>A command that only reads holds the lock for a moment to test it, which must not fail another.</summary>
    private const int Attempts = 20;

    private static readonly TimeSpan BetweenAttempts = TimeSpan.FromMilliseconds(50);

    private readonly FileStream _file;

    private ProcessLock(FileStream file) => _file = file;

    /// <returns>Null if another process holds it.</returns>
    public static ProcessLock? TryAcquire(string path)
    {
        try
        {
            // Opened for reading, so that a file left by another user can be locked too.
            return new ProcessLock(new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None));
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }

    /// <summary>Creates and changes no file. A lock that we may not even read counts as held.</summary>
    public static bool IsHeld(string path)
    {
        try
        {
            new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return File.Exists(path);
        }
    }

    /// <param name="what">What the lock guards, for the refusal.</param>
    /// <exception cref="BusyException">Another process holds it.</exception>
    public static ProcessLock Acquire(string path, string what)
    {
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            if (TryAcquire(path) is { } held)
            {
                return held;
            }

            Thread.Sleep(BetweenAttempts);
        }

        string holder = File.Exists(NotePath(path)) ? File.ReadAllText(NotePath(path)) : "Wait for it to end, or use --server.";
        throw new BusyException($"{what} is in use by another qcds process. {holder}");
    }

    /// <summary>Leaves word, for whoever is refused, of how to reach this process.</summary>
    public void Announce(string serverUrl)
    {
        try
        {
            File.WriteAllText(
                NotePath(_file.Name), $"Process {Environment.ProcessId} serves it: use --server {serverUrl}, or wait for it to end.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The lock holds without the note.
        }
    }

    public void Dispose()
    {
        try
        {
            File.Delete(NotePath(_file.Name));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another user's note stays; the next holder overwrites it if it can.
        }

        _file.Dispose();
    }

    private static string NotePath(string lockPath) => Path.ChangeExtension(lockPath, ".owner");
}
