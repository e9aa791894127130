// What a group that stopped early could leave on the server.
ROLLBACK PREPARED 'diff_kept'
ROLLBACK PREPARED 'diff_undone'
DROP SUBSCRIPTION IF EXISTS diff_feed
DROP DATABASE IF EXISTS diff_other
DROP TABLESPACE IF EXISTS diff_space
ALTER SYSTEM RESET log_rotation_size
DO $$ DECLARE who name; BEGIN
  FOR who IN SELECT rolname FROM pg_roles WHERE rolname LIKE 'diff\_%' LOOP
    EXECUTE format('DROP OWNED BY %1$I CASCADE; DROP ROLE %1$I', who);
  END LOOP;
  END $$
