namespace Springwood.Sharing;

/// <summary>Carries announcements among the instances of a service.</summary>
internal interface IAnnouncements
{
    /// <summary>What carries them, as in "the database".</summary>
    string Name { get; }

    /// <summary>Listens until it is cancelled, through any outage.</summary>
    Task ListenAsync(CancellationToken stopping);

    /// <summary>Ends when others can hear the announcement.</summary>
    Task SendAsync(Announcement announcement, CancellationToken cancellation);
}

/// <summary>Takes an announcement, and how long ago it was made.</summary>
internal delegate void Hearing(byte[] json, TimeSpan age);
