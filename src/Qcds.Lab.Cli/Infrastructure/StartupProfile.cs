using System.Runtime;

namespace Qcds.Lab.Cli.Infrastructure;

/// <summary>
/// The runtime's list of the methods that a command needed when it last ran, which a second core then compiles ahead of their use.
/// ReadyToRun cannot do this for the framework's generic code, and that is about half of a command's start-up.
/// </summary>
internal sealed class StartupProfile
{
    private const int LongestCommand = 32;

    private readonly string _kept;

    /// <summary>The runtime writes in place and trusts what it reads, so no two processes may give it the same file.</summary>
    private readonly string _own;

    private StartupProfile(string kept) => (_kept, _own) = (kept, $"{kept}.{Path.GetRandomFileName()}");

    /// <returns>Null for a server, which starts once and whose account may have no cache, and for what is no command.</returns>
    public static StartupProfile? Start(string[] arguments)
    {
        if (arguments is not [{ Length: > 0 and <= LongestCommand } command, ..] || command is "serve" || !IsWord(command)
            || CacheFolder() is not { } folder)
        {
            return null;
        }

        // With --server a command starts no service of its own, and so needs far less.
        StartupProfile profile = new(Path.Combine(folder, Array.IndexOf(arguments, "--server") < 0 ? command : $"{command}-remote"));
        return Tried(() => profile.Play(folder)) ? profile : null;
    }

    /// <param name="keep">False after a command that failed, and so may have stopped short of most of its code.</param>
    public void Stop(bool keep)
    {
        ProfileOptimization.StartProfile(null);
        if (!keep || !File.Exists(_own) || !Tried(() => File.Move(_own, _kept, overwrite: true)))
        {
            Tried(() => File.Delete(_own));
        }
    }

    /// <summary>A loop, because LINQ over characters would have to be compiled first.</summary>
    private static bool IsWord(string text)
    {
        foreach (char letter in text)
        {
            if (!char.IsAsciiLetterLower(letter) && letter != '-')
            {
                return false;
            }
        }

        return text[0] != '-';
    }

    private static string? CacheFolder()
    {
        string? cache = Environment.GetEnvironmentVariable("XDG_CACHE_HOME");
        if (!Path.IsPathRooted(cache))
        {
            cache = OperatingSystem.IsWindows()
                ? Path.GetTempPath()
                : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache");
        }

        return Path.IsPathRooted(cache) ? Path.Combine(cache, "qcds", "startup") : null;
    }

    /// <summary>A cache that cannot be used costs only time.</summary>
    private static bool Tried(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void Play(string folder)
    {
        Directory.CreateDirectory(folder);

        // Taken and not copied, so that a damaged profile can spoil no more than one command.
        if (File.Exists(_kept))
        {
            Tried(() => File.Move(_kept, _own, overwrite: true));
        }

        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.GetFileName(_own));

        // It has been read whole by now, and a command that is killed should leave nothing behind.
        Tried(() => File.Delete(_own));
    }
}
