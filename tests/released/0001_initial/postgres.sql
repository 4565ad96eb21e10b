SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.__diesel_schema_migrations (
    version character varying(50) NOT NULL,
    run_on timestamp without time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);
CREATE TABLE public.entries (
    pk bigint NOT NULL,
    kind bigint NOT NULL,
    key text NOT NULL COLLATE pg_catalog."C",
    id text NOT NULL,
    name text NOT NULL,
    email text,
    phone text,
    department text,
    description text,
    password_hash text,
    search_text text NOT NULL,
    started_at bigint NOT NULL,
    ended_at bigint NOT NULL,
    CONSTRAINT entries_kind_check CHECK (((kind >= 0) AND (kind <= 2)))
);
CREATE TABLE public.events (
    pk bigint NOT NULL,
    at bigint NOT NULL,
    actor text NOT NULL,
    actor_key text NOT NULL COLLATE pg_catalog."C",
    action text NOT NULL,
    entry bigint NOT NULL,
    member bigint,
    expires_at bigint
);
CREATE TABLE public.former_names (
    entry bigint NOT NULL,
    ended_at bigint NOT NULL,
    name text NOT NULL
);
CREATE TABLE public.links (
    parent bigint NOT NULL,
    member_kind bigint NOT NULL,
    member_key text NOT NULL COLLATE pg_catalog."C",
    ended_at bigint NOT NULL,
    started_at bigint NOT NULL,
    member bigint NOT NULL,
    expires_at bigint,
    created_at bigint NOT NULL,
    created_by text NOT NULL,
    CONSTRAINT links_member_kind_check CHECK (((member_kind >= 0) AND (member_kind <= 1)))
);
CREATE TABLE public.revision (
    pk bigint NOT NULL,
    changed_at bigint NOT NULL,
    CONSTRAINT revision_pk_check CHECK ((pk = 1))
);
INSERT INTO public.__diesel_schema_migrations VALUES ('0001', '2026-12-20 03:22:33.666197');
INSERT INTO public.entries VALUES (1, 2, 'administrator', 'Administrator', 'Administrator', NULL, NULL, NULL, 'Manages users, groups, roles and grants', NULL, 'administratoradministrator', -9223372036854775807, 9223372036854775807);
INSERT INTO public.entries VALUES (2, 2, 'apimanager', 'APIManager', 'API Manager', NULL, NULL, NULL, 'Manages APIs through their life cycle', NULL, 'apimanagerapi manager', -9223372036854775807, 9223372036854775807);
INSERT INTO public.entries VALUES (3, 2, 'applicationdeveloper', 'ApplicationDeveloper', 'Application Developer', NULL, NULL, NULL, 'Builds applications that use APIs', NULL, 'applicationdeveloperapplication developer', -9223372036854775807, 9223372036854775807);
INSERT INTO public.entries VALUES (4, 2, 'gatewaymanager', 'GatewayManager', 'Gateway Manager', NULL, NULL, NULL, 'Runs gateways', NULL, 'gatewaymanagergateway manager', -9223372036854775807, 9223372036854775807);
INSERT INTO public.entries VALUES (5, 2, 'gatewayruntime', 'GatewayRuntime', 'Gateway Runtime', NULL, NULL, NULL, 'For the accounts that gateways sign in with', NULL, 'gatewayruntimegateway runtime', -9223372036854775807, 9223372036854775807);
INSERT INTO public.entries VALUES (6, 2, 'planmanager', 'PlanManager', 'Plan Manager', NULL, NULL, NULL, 'Manages plans and subscriptions', NULL, 'planmanagerplan manager', -9223372036854775807, 9223372036854775807);
INSERT INTO public.entries VALUES (7, 2, 'servicemanager', 'ServiceManager', 'Service Manager', NULL, NULL, NULL, 'Manages backend services', NULL, 'servicemanagerservice manager', -9223372036854775807, 9223372036854775807);
INSERT INTO public.entries VALUES (8, 0, 'apicsadmin', 'apicsadmin', 'apicsadmin', NULL, NULL, NULL, NULL, '$argon2id$v=19$m=19456,t=2,p=1$xQCjAOCTmv3tH3WZLdnNTQ$23x7llhQD1VCKbcZxyECdVjV4uSC03U8sHkmJhzr+wM', 'apicsadminapicsadmin', 1797736953297259, 9223372036854775807);
INSERT INTO public.entries VALUES (9, 0, 'ada', 'ada', 'Ada Renamed', NULL, NULL, NULL, NULL, NULL, 'adaada renamed', 1797736953309108, 9223372036854775807);
INSERT INTO public.entries VALUES (10, 0, 'ben', 'ben', 'Ben Sample', NULL, NULL, NULL, NULL, NULL, 'benben sample', 1797736953309108, 1797736953600477);
INSERT INTO public.entries VALUES (11, 0, 'cy', 'cy', 'Cy Sample', 'cy@example.com', '+1 555 0102', 'Finance', NULL, NULL, 'cycy samplecy@example.com', 1797736953309108, 9223372036854775807);
INSERT INTO public.entries VALUES (12, 0, 'dee', 'dee', 'Dee Sample', 'dee@example.com', NULL, 'Product', NULL, NULL, 'deedee sampledee@example.com', 1797736953309108, 9223372036854775807);
INSERT INTO public.entries VALUES (13, 0, 'lcmuser', 'LCMUser', 'LCMUser', 'lcmuser@example.com', NULL, NULL, NULL, NULL, 'lcmuserlcmuserlcmuser@example.com', 1797736953309108, 9223372036854775807);
INSERT INTO public.entries VALUES (14, 1, 'apimanagers', 'APIManagers', 'APIManagers', 'apimanagers@example.com', NULL, NULL, 'Look after the APIs', NULL, 'apimanagersapimanagersapimanagers@example.com', 1797736953309108, 9223372036854775807);
INSERT INTO public.entries VALUES (15, 1, 'finance', 'finance', 'Finance', 'finance@example.com', NULL, NULL, 'Sets the plans'' prices', NULL, 'financefinancefinance@example.com', 1797736953309108, 9223372036854775807);
INSERT INTO public.entries VALUES (16, 1, 'oncall', 'oncall', 'On call', NULL, NULL, NULL, 'Answers the pager', NULL, 'oncallon call', 1797736953309108, 9223372036854775807);
INSERT INTO public.entries VALUES (17, 1, 'platform', 'platform', 'Platform', NULL, NULL, NULL, 'Runs the gateways', NULL, 'platformplatform', 1797736953309108, 9223372036854775807);
INSERT INTO public.entries VALUES (18, 1, 'staff', 'staff', 'All staff', NULL, NULL, NULL, NULL, NULL, 'staffall staff', 1797736953309108, 9223372036854775807);
INSERT INTO public.entries VALUES (19, 2, 'auditor', 'Auditor', 'Auditor', NULL, NULL, NULL, 'Reviews access every quarter', NULL, 'auditorauditor', 1797736953309108, 9223372036854775807);
INSERT INTO public.entries VALUES (20, 0, 'strasse', 'Straße', 'Zoë Sample', 'zoe@example.com', NULL, NULL, NULL, '$argon2id$v=19$m=19456,t=2,p=1$o+tL6vPZ4KlOioobbRlLtQ$LSSNHuLnU0UhzDd1C+ynB2qC+NU+m7nNGtGgMKNBAnw', 'strassezoë samplezoe@example.com', 1797736953477749, 9223372036854775807);
INSERT INTO public.entries VALUES (21, 0, 'ben', 'ben', 'ben', NULL, NULL, NULL, NULL, NULL, 'benben', 1797736953616870, 9223372036854775807);
INSERT INTO public.events VALUES (1, 1797736953297259, 'rolecall:passwd', 'rolecall:passwd', 'user.created', 8, NULL, NULL);
INSERT INTO public.events VALUES (2, 1797736953297259, 'rolecall:passwd', 'rolecall:passwd', 'user.passwordSet', 8, NULL, NULL);
INSERT INTO public.events VALUES (3, 1797736953297259, 'rolecall:passwd', 'rolecall:passwd', 'role.granted', 1, 8, NULL);
INSERT INTO public.events VALUES (4, 1797736953309108, 'rolecall:import', 'rolecall:import', 'user.created', 9, NULL, NULL);
INSERT INTO public.events VALUES (5, 1797736953309108, 'rolecall:import', 'rolecall:import', 'user.created', 10, NULL, NULL);
INSERT INTO public.events VALUES (6, 1797736953309108, 'rolecall:import', 'rolecall:import', 'user.created', 11, NULL, NULL);
INSERT INTO public.events VALUES (7, 1797736953309108, 'rolecall:import', 'rolecall:import', 'user.created', 12, NULL, NULL);
INSERT INTO public.events VALUES (8, 1797736953309108, 'rolecall:import', 'rolecall:import', 'user.created', 13, NULL, NULL);
INSERT INTO public.events VALUES (9, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.created', 14, NULL, NULL);
INSERT INTO public.events VALUES (10, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.created', 15, NULL, NULL);
INSERT INTO public.events VALUES (11, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.created', 16, NULL, NULL);
INSERT INTO public.events VALUES (12, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.created', 17, NULL, NULL);
INSERT INTO public.events VALUES (13, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.created', 18, NULL, NULL);
INSERT INTO public.events VALUES (14, 1797736953309108, 'rolecall:import', 'rolecall:import', 'role.created', 19, NULL, NULL);
INSERT INTO public.events VALUES (15, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.memberAdded', 16, 9, NULL);
INSERT INTO public.events VALUES (16, 1797736953309108, 'rolecall:import', 'rolecall:import', 'role.granted', 4, 9, 4070908800000000);
INSERT INTO public.events VALUES (17, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.memberAdded', 17, 10, NULL);
INSERT INTO public.events VALUES (18, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.memberAdded', 15, 11, NULL);
INSERT INTO public.events VALUES (19, 1797736953309108, 'rolecall:import', 'rolecall:import', 'role.granted', 19, 11, 4070908800000000);
INSERT INTO public.events VALUES (20, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.memberAdded', 14, 12, NULL);
INSERT INTO public.events VALUES (21, 1797736953309108, 'rolecall:import', 'rolecall:import', 'role.granted', 2, 13, NULL);
INSERT INTO public.events VALUES (22, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.memberAdded', 18, 14, NULL);
INSERT INTO public.events VALUES (23, 1797736953309108, 'rolecall:import', 'rolecall:import', 'role.granted', 2, 14, NULL);
INSERT INTO public.events VALUES (24, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.memberAdded', 18, 15, NULL);
INSERT INTO public.events VALUES (25, 1797736953309108, 'rolecall:import', 'rolecall:import', 'role.granted', 6, 15, NULL);
INSERT INTO public.events VALUES (26, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.memberAdded', 17, 16, NULL);
INSERT INTO public.events VALUES (27, 1797736953309108, 'rolecall:import', 'rolecall:import', 'group.memberAdded', 18, 17, NULL);
INSERT INTO public.events VALUES (28, 1797736953309108, 'rolecall:import', 'rolecall:import', 'role.granted', 4, 17, NULL);
INSERT INTO public.events VALUES (29, 1797736953309108, 'rolecall:import', 'rolecall:import', 'role.granted', 3, 18, NULL);
INSERT INTO public.events VALUES (30, 1797736953477749, 'apicsadmin', 'apicsadmin', 'user.created', 20, NULL, NULL);
INSERT INTO public.events VALUES (31, 1797736953536460, 'apicsadmin', 'apicsadmin', 'user.passwordSet', 20, NULL, NULL);
INSERT INTO public.events VALUES (32, 1797736953552669, 'apicsadmin', 'apicsadmin', 'role.granted', 4, 20, 32440608000000000);
INSERT INTO public.events VALUES (33, 1797736953569214, 'apicsadmin', 'apicsadmin', 'role.grantChanged', 4, 20, 32472144000000000);
INSERT INTO public.events VALUES (34, 1797736953585382, 'apicsadmin', 'apicsadmin', 'user.updated', 9, NULL, NULL);
INSERT INTO public.events VALUES (35, 1797736953600477, 'apicsadmin', 'apicsadmin', 'group.memberRemoved', 17, 10, NULL);
INSERT INTO public.events VALUES (36, 1797736953600477, 'apicsadmin', 'apicsadmin', 'user.deleted', 10, NULL, NULL);
INSERT INTO public.events VALUES (37, 1797736953616870, 'apicsadmin', 'apicsadmin', 'user.created', 21, NULL, NULL);
INSERT INTO public.events VALUES (38, 1797736953634735, 'apicsadmin', 'apicsadmin', 'group.memberRemoved', 17, 16, NULL);
INSERT INTO public.former_names VALUES (9, 1797736953585382, 'Ada Sample');
INSERT INTO public.links VALUES (1, 0, 'apicsadmin', 9223372036854775807, 1797736953297259, 8, NULL, 1797736953297259, 'rolecall:passwd');
INSERT INTO public.links VALUES (2, 0, 'lcmuser', 9223372036854775807, 1797736953309108, 13, NULL, 1767607200000000, 'apicsadmin');
INSERT INTO public.links VALUES (2, 1, 'apimanagers', 9223372036854775807, 1797736953309108, 14, NULL, 1767607500000000, 'apicsadmin');
INSERT INTO public.links VALUES (3, 1, 'staff', 9223372036854775807, 1797736953309108, 18, NULL, 1768206900000000, 'apicsadmin');
INSERT INTO public.links VALUES (4, 0, 'ada', 9223372036854775807, 1797736953309108, 9, 4070908800000000, 1772355600000000, 'apicsadmin');
INSERT INTO public.links VALUES (4, 0, 'strasse', 1797736953569214, 1797736953552669, 20, 32440608000000000, 1797736953552669, 'apicsadmin');
INSERT INTO public.links VALUES (4, 0, 'strasse', 9223372036854775807, 1797736953569214, 20, 32472144000000000, 1797736953552669, 'apicsadmin');
INSERT INTO public.links VALUES (4, 1, 'platform', 9223372036854775807, 1797736953309108, 17, NULL, 1768206600000000, 'apicsadmin');
INSERT INTO public.links VALUES (6, 1, 'finance', 9223372036854775807, 1797736953309108, 15, NULL, 1770040800000000, 'apicsadmin');
INSERT INTO public.links VALUES (14, 0, 'dee', 9223372036854775807, 1797736953309108, 12, NULL, 1797736953309108, 'rolecall:import');
INSERT INTO public.links VALUES (15, 0, 'cy', 9223372036854775807, 1797736953309108, 11, NULL, 1797736953309108, 'rolecall:import');
INSERT INTO public.links VALUES (16, 0, 'ada', 9223372036854775807, 1797736953309108, 9, NULL, 1797736953309108, 'rolecall:import');
INSERT INTO public.links VALUES (17, 0, 'ben', 1797736953600477, 1797736953309108, 10, NULL, 1797736953309108, 'rolecall:import');
INSERT INTO public.links VALUES (17, 1, 'oncall', 1797736953634735, 1797736953309108, 16, NULL, 1797736953309108, 'rolecall:import');
INSERT INTO public.links VALUES (18, 1, 'apimanagers', 9223372036854775807, 1797736953309108, 14, NULL, 1797736953309108, 'rolecall:import');
INSERT INTO public.links VALUES (18, 1, 'finance', 9223372036854775807, 1797736953309108, 15, NULL, 1797736953309108, 'rolecall:import');
INSERT INTO public.links VALUES (18, 1, 'platform', 9223372036854775807, 1797736953309108, 17, NULL, 1797736953309108, 'rolecall:import');
INSERT INTO public.links VALUES (19, 0, 'cy', 9223372036854775807, 1797736953309108, 11, 4070908800000000, 1775034000000000, 'apicsadmin');
INSERT INTO public.revision VALUES (1, 1797736953634735);
ALTER TABLE ONLY public.__diesel_schema_migrations
    ADD CONSTRAINT __diesel_schema_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.entries
    ADD CONSTRAINT entries_kind_key_ended_at_key UNIQUE (kind, key, ended_at);
ALTER TABLE ONLY public.entries
    ADD CONSTRAINT entries_pkey PRIMARY KEY (pk);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_pkey PRIMARY KEY (pk);
ALTER TABLE ONLY public.former_names
    ADD CONSTRAINT former_names_pkey PRIMARY KEY (entry, ended_at);
ALTER TABLE ONLY public.links
    ADD CONSTRAINT links_pkey PRIMARY KEY (parent, member_kind, member_key, ended_at);
ALTER TABLE ONLY public.revision
    ADD CONSTRAINT revision_pkey PRIMARY KEY (pk);
CREATE INDEX events_by_entry ON public.events USING btree (entry, pk);
CREATE INDEX events_by_member ON public.events USING btree (member, pk) WHERE (member IS NOT NULL);
CREATE INDEX events_by_time ON public.events USING btree (at, pk);
CREATE INDEX links_by_expiry ON public.links USING btree (ended_at, expires_at) WHERE (expires_at IS NOT NULL);
CREATE INDEX links_by_member ON public.links USING btree (member, ended_at, started_at, expires_at, parent);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_entry_fkey FOREIGN KEY (entry) REFERENCES public.entries(pk);
ALTER TABLE ONLY public.events
    ADD CONSTRAINT events_member_fkey FOREIGN KEY (member) REFERENCES public.entries(pk);
ALTER TABLE ONLY public.former_names
    ADD CONSTRAINT former_names_entry_fkey FOREIGN KEY (entry) REFERENCES public.entries(pk);
ALTER TABLE ONLY public.links
    ADD CONSTRAINT links_member_fkey FOREIGN KEY (member) REFERENCES public.entries(pk);
ALTER TABLE ONLY public.links
    ADD CONSTRAINT links_parent_fkey FOREIGN KEY (parent) REFERENCES public.entries(pk);
